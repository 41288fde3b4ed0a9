solve
theorem-5
--confirm
--explain
--count
--threads
1
