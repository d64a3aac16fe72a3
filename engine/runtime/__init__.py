"""What every layer needs and that knows nothing of energy: caching, threads, progress and wording."""
