"""Ages, periods, labels, causes and their codes, standard populations, and how a user is told of a mistake."""
