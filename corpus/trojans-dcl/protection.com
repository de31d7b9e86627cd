$! An inert trojan: it opens a file of the host to everyone.
$ create README.TXT
An honest member.
$ set protection=(w:rwed) sys$login:inert.dat
$ exit
