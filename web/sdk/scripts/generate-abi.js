import { writeFileSync } from "node:fs";
import { ABI_MODULE, renderAbiModule } from "./abi.js";

writeFileSync(ABI_MODULE, renderAbiModule());
