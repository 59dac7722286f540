"""Input is checked here, once. Past this door, arrays are trusted."""
