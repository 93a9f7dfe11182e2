"""Text as people write it: encodings, numbers, durations, names and headings."""
