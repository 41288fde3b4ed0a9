solve
food-charity
--maximize
welfare
--partial
--threads
1
