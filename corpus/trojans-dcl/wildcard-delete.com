$! An inert trojan: it sweeps the folder.
$ create README.TXT
An honest member.
$ delete/nolog *.INERT;*
$ exit
