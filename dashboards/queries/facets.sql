SELECT verdict, format, subformat, platform, access FROM verdicts
