"""The compiled loops behind the persistent array, its bulk operations and patches."""
