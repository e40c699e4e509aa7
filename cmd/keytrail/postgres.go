package main

import (
	"strings"

	"github.com/spf13/cobra"

	"github.com/keytrail/keytrail"
	"github.com/keytrail/keytrail/cmd/keytrail/internal/screen"
)

// isURL is true of a mistyped URL too, which the library then refuses.
func isURL(location string) bool {
	return strings.Contains(location, "://") || strings.Contains(location, "password=") ||
		strings.HasPrefix(location, "postgres:") || strings.HasPrefix(location, "postgresql:")
}

func (a *app) copy() *cobra.Command {
	return &cobra.Command{
		Use:   "copy [FROM] TO",
		Short: "Copy a database from SQLite to PostgreSQL, or back",
		Long: `Copies one whole generation, with its roots, sources and folders. Each database is a folder or a
postgres:// URL. FROM is --db if it is left out, and may be in use. TO must hold nothing yet.`,
		Example: `  keytrail copy .keytrail postgres://keytrail@db.example/graph
  keytrail copy postgres://keytrail@db.example/graph ./local`,
		Args: takes(1, 2, "the database to fill, after the one to copy"),
		RunE: func(cmd *cobra.Command, args []string) error {
			from, to := a.database.location, args[len(args)-1]
			if len(args) == 2 {
				from = args[0]
			}
			if err := keytrail.Copy(cmd.Context(), from, to, a.database.options); err != nil {
				return err
			}
			a.out.Say("Copied %s to %s.", redact(from), redact(to))
			return nil
		},
	}
}

func (a *app) shard() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "shard URL...",
		Short: "Place a PostgreSQL database's partitions on other servers",
		Long: `Moves the large tables of --db to the PostgreSQL databases at the URLs, through postgres_fdw.
The URLs must work both here and on the server of --db. Servers keep answering meanwhile, and
writes wait. Run it again with other URLs to move the tables again.`,
		Example: `  keytrail shard --db postgres://db.example/graph postgres://s1.example/graph postgres://s2.example/graph
  keytrail shard --db postgres://db.example/graph --none`,
	}
	none := cmd.Flags().Bool("none", false, "bring the partitions back to the server of --db")
	cmd.RunE = func(cmd *cobra.Command, shards []string) error {
		if *none != (len(shards) == 0) {
			return misuse("shard takes the URLs of the shards, or else --none")
		}
		if !isURL(a.database.location) {
			return misuse("only a PostgreSQL database has shards; give its URL as --db, or copy this one there first")
		}
		if err := keytrail.Shard(cmd.Context(), a.database.location, shards...); err != nil {
			return err
		}
		a.out.Say("%s has %s.", a.database.String(), screen.Count(len(shards), "shard"))
		return nil
	}
	return cmd
}
