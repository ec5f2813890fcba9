"""What happens inside the processes of one run."""
