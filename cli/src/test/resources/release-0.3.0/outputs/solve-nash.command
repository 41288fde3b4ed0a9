solve
hospital
--maximize
nash
--threads
1
