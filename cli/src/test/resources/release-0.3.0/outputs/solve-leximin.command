solve
hospital
--maximize
leximin
--threads
1
