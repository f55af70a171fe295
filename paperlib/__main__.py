from paperlib.commands.cli import main

raise SystemExit(main())
