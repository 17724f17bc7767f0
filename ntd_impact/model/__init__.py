"""The impact method as pure arithmetic: no files, no output."""
