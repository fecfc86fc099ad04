"""Reading the files that users bring, with errors that name the file, place and cause."""
