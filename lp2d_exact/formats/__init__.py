"""Files, read and written exactly: a module for each format; `files.py` picks one."""
