from pilotrct.cli import main

main()
