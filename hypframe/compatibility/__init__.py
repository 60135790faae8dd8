"""What keeps the files of earlier releases opening.

Start with `pickles`, the table of moved modules and the migrations. Nothing else imports this package.
"""
