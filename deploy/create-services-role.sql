-- Only for services that share the role in MPI_POSTGRES, instead of having one each. Run it once, in a new database.
-- `mpi migrate` grants the rest.
-- Marten reads other sessions' statistics to tell a slow transaction from a lost one.
\getenv password MPI_SERVICES_PASSWORD
CREATE ROLE mpi_services LOGIN PASSWORD :'password' IN ROLE pg_read_all_stats;
