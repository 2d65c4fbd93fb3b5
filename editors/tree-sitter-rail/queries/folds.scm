[(train) (stock) (for)] @fold
