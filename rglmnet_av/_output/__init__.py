"""Tables and pictures, drawn from plain data."""
