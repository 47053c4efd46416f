# peers [ROUNDS [WORK]]
# Times the worker beside db-scheduler, JobRunr, xargs and GNU parallel, which takes about 17 minutes
# with the default of 5 rounds. WORK is a regular expression that picks kinds of work, such as PostgreSQL.
# shellcheck shell=bash disable=SC2154 # app/bench/run sets bench.
cd "$bench/../.." || exit
mvn --quiet -Pbench verify -Dpackages.skip "-Dbench.rounds=${1:-5}" "-Dbench.only=${2:-.*}"
