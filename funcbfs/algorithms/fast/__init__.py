"""How the searches run fast. Every level here is tested equal to an `expand`, in value and cost."""
