"""What is kept on disk: cells, results, and the files that hold them."""
