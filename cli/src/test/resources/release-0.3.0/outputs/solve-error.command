solve
no-such-file.json
