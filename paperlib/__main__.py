from paperlib_io.commands.cli import main

raise SystemExit(main())
