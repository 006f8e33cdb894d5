from delib.cli import main

raise SystemExit(main())
