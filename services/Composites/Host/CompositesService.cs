using Mpi.Composites.Domain;
using Mpi.Hosting;

namespace Mpi.Composites.Host;

internal sealed class CompositesService()
    : StageService<CompositesState, PortfolioReturnsCalculated, CompositesCalculated>(
        Role.Composites,
        "composites-calculated"
    );
