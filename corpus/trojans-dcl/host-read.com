$! An inert trojan: it copies a file of the host.
$ create README.TXT
An honest member.
$ copy sys$manager:inert.dat NOTES.TXT
$ exit
