"""What the machine gives and withholds: files, threads, memory and limits."""
