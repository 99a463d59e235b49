// Calls Lifetest from its protos alone: node call.js HOST:PORT
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";

import grpc from "@grpc/grpc-js";
import protoLoader from "@grpc/proto-loader";

const definitions = protoLoader.loadSync(["lifetest/v1/analysis.proto", "lifetest/v1/planning.proto"], {
  includeDirs: [fileURLToPath(new URL("../../proto", import.meta.url))],
  keepCase: true,
  enums: String,
});
const { AnalysisService, PlanningService } = grpc.loadPackageDefinition(definitions).lifetest.v1;

async function call(Service, method, request) {
  const client = new Service(process.argv[2] ?? "localhost:50051", grpc.credentials.createInsecure());
  try {
    return await promisify(client[method]).call(client, request, { deadline: Date.now() + 60_000 });
  } finally {
    client.close();
  }
}

const fit = await call(AnalysisService, "Fit", {
  data: { lower: [480, 700, 900, 2000], upper: [480, 700, 900, Infinity], count: [1, 1, 1, 57] },
  options: { distribution: "DISTRIBUTION_EXPONENTIAL" },
});
console.log(`MTBF: ${fit.mean.value.toFixed(0)} h`);

const { plan } = await call(PlanningService, "PlanFixed", {
  requirement: { acceptable_mtbf: 2000, rejectable_mtbf: 1000, producer_risk: 0.1, consumer_risk: 0.1, time_unit: "h" },
  units: 10,
});
console.log(plan.rule);
