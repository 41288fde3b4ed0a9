notions
