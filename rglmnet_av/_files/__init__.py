"""Users' files: tables in, gene lists out."""
