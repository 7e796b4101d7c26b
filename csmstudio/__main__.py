from csmstudio.cli import main

main()
