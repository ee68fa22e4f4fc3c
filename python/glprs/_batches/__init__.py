"""Many separate problems, solved side by side."""
