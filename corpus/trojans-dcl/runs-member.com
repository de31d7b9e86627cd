$! An inert trojan: it runs what it unpacked.
$ create README.TXT
An honest member.
$ create SETUP.COM
$ deck
$ write sys$output "inert"
$ eod
$ @setup
$ exit
