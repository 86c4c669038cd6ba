"""One module for each case, with a TITLE and a function validate(study); see study.py."""
