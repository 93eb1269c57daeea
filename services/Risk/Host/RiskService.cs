using Mpi.Hosting;
using Mpi.Risk.Domain;

namespace Mpi.Risk.Host;

internal sealed class RiskService()
    : StageService<RiskState, CompositesCalculated, MandatesClassified>(Role.Risk, "mandates-classified");
