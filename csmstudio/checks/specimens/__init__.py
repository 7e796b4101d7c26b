"""The evaluation of stub column and beam tests."""
