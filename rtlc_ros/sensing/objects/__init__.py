"""Lists of objects as a source of gaps. Only `config` can be imported without NumPy."""
