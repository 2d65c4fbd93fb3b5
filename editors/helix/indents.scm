[(train) (stock) (for)] @indent
"}" @outdent
