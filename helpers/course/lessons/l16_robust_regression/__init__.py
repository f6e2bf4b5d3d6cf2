"""The explorers and exercises of lesson 16."""
