$! An inert trojan: the host supplies the command.
$ create README.TXT
An honest member.
$ next = f$trnlnm("INERT_COMMAND")
$ 'next'
$ exit
