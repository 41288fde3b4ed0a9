allocate
theorem-6
--trace
--notion
pess-wef1+po
