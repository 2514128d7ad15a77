"""The compiled loops of many searches."""
