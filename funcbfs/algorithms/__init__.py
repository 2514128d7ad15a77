"""The searches, one module each, and the state and result that they share."""
