"""What reviewers look for. The checks touch no database; `stored_findings` keeps what they find."""
