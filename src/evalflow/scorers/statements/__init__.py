"""What a text states, sentence by sentence, and whether another text bears that out."""
