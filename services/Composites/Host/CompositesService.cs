using Mpi.Composites.Domain;
using Mpi.Hosting;

namespace Mpi.Composites.Host;

internal sealed class CompositesService()
    : Stage<CompositesLane, PortfolioReturnsCalculated, CompositesCalculated>(Role.Composites, "composites-calculated");
