using Mpi.Hosting;

namespace Mpi.Returns;

internal sealed class ReturnsService()
    : Stage<ReturnsLane, IValidationOutcome, PortfolioReturnsCalculated>(Role.Returns, "portfolio-returns-calculated");
