all:	tally

tally:	tally.c
	cc -o tally tally.c	# no flags
