solve
hospital
--define
prop: value(j) >= share(j) * agno(parent)
--alpha
1/2
--threads
1
