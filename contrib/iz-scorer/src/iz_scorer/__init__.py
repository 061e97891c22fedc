"""A chooser that scores variables with a trained model."""
