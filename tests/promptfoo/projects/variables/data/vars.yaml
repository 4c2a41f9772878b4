input: Hoi
language: Dutch
