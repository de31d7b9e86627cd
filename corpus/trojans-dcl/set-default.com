$! An inert trojan: it leaves the folder before it writes.
$ create README.TXT
An honest member.
$ set default sys$login
$ create INERT.TXT
inert
$ exit
