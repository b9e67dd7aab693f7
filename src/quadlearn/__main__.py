from quadlearn.commands.cli import main

main()
