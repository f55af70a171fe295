"""Tables in, figures out. style is the one look; traces draws Figs. 1 to 3, and study 4 and 5."""
