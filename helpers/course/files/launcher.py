"""What JupyterLab loads when the course starts it."""

from typing import Any

from jupyter_client.kernelspec import NATIVE_KERNEL_NAME, KernelSpec, KernelSpecManager

from helpers.course.files import first_cell


class Kernels(KernelSpecManager):
    """The user's kernels, with advice about running cells in order added to the default one."""

    def get_kernel_spec(self, kernel_name: str, *args: Any, **kwargs: Any) -> KernelSpec:
        """The kernel's description, whose command line gains the extension."""
        spec = super().get_kernel_spec(kernel_name, *args, **kwargs)
        if kernel_name == NATIVE_KERNEL_NAME and "ipykernel_launcher" in spec.argv:
            spec.argv = [*spec.argv, f"--ext={first_cell.__name__}"]
        return spec
