"""The dialogs that preview engineers' files before they are taken into the project."""
