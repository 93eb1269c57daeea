using Mpi.Hosting;
using Mpi.Validation.Domain;

namespace Mpi.Validation.Host;

internal sealed class ValidationService() : Stage<ValidationLane, IOutcome, EntryValidated>(Role.Validation, "entry-validated")
{
    public override object MessageFor(object stored) => ((EntryValidated)stored).ToMessage();
}
