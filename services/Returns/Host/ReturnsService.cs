using Mpi.Hosting;
using Mpi.Returns.Domain;

namespace Mpi.Returns.Host;

internal sealed class ReturnsService()
    : Stage<ReturnsLane, IValidationOutcome, PortfolioReturnsCalculated>(Role.Returns, "portfolio-returns-calculated");
