"""The file formats and the printed reports."""
