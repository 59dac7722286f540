"""A plain table, read by its structure: first its headings, then its samples, its values and their names."""
