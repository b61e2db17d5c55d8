"""Opening what earlier releases have stored. Nothing else knows of formats 1 and 2."""
